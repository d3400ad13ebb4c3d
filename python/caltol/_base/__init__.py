"""What every layer uses: errors, the core's codes, optional imports and stored forms."""
