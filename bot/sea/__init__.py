"""The vocabulary: areas, warnings, forecasts, cyclones and geometry. Pure and immutable."""
