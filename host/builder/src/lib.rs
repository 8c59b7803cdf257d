//! Compiles a plugin's source into a component.
