"""What every layer needs: argument checks, limits, progress and exact real numbers."""
