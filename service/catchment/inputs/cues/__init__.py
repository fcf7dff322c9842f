"""What a table says besides its values: its formatting, remarks in its headers, and columns such as Status."""
