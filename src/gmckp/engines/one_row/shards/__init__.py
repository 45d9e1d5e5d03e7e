"""The search for problems too large for one piece: on threads, or on a cluster's workers."""
