"""The bundled tables: their manifest, errata and interpolation."""
