"""NIP-wave tomography: depth models of VTI media from CRS attributes."""
