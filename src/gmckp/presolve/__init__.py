"""From a model to the form that the engines take, by reductions that each know their way back."""
