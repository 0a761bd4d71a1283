"""The rules of the TAG specification, and the findings made by holding a file to them."""
