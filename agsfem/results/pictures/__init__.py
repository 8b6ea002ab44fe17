"""Pictures of a result. A Scene says what to draw; pyvista, in a child process, or matplotlib draws it."""
