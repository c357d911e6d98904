"""The methods: they drive the kernels in slices, stop, report progress and name the status."""
