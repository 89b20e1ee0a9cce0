package container

// Dense lists a map's values by their keys, which are not negative, with zeros between.
func Dense[V any](sparse map[int]V) []V {
	size := 0
	for key := range sparse {
		size = max(size, key+1)
	}
	dense := make([]V, size)
	for key, value := range sparse {
		dense[key] = value
	}
	return dense
}
