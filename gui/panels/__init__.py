"""The panels that the workspaces share. Each draws a frame, and signals what the user asks for."""
