"""The public classes. Those that the layers below need too, such as Header, are defined there."""
