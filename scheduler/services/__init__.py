"""What a command does, as transactions over storage, planning and files: no terminal."""
