"""From files to rows: reading them, and telling what each sheet holds."""
