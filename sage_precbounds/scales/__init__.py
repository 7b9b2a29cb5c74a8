"""The one value for a scale of growth, with its order, its product and its evaluation."""
