"""Other people's methods: a Python function, a command or a peer. Each run of one has a process of its own."""
