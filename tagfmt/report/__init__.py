"""Pages and pictures. Importing `pages` loads matplotlib, so it waits until one is wanted."""
