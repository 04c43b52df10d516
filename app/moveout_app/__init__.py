"""The window. Nothing here is public: numerics and files belong to `moveout`."""
