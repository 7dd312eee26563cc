"""What every feature plugs into: workspaces, modes, commands and the layout."""
