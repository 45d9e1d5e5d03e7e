# Nothing here is called from another kernel.
