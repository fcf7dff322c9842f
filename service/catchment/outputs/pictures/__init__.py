"""PNG pictures for the sheets, drawn with Pillow and its built-in font, so that they need nothing installed."""
