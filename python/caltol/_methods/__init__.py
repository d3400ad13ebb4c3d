"""The methods, a file for each family: its options, its claim and its native form."""
