"""The pages of the side panel, whose fields are bound to the parameters of the document."""
