package config

// Network says which nodes run here, and how the others are reached.
type Network struct{}

func (Network) check(checker, File) {}

// HomeOnly reports whether this process runs the home network and no cell.
func (Network) HomeOnly() bool { return false }
