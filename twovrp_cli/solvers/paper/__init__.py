"""The methods of Deineko and Klinz. docs/methods.md says where each algorithm lives."""
