package layout

// Count codes the number of items in a list, and returns it.
func (c *Coder) Count(name string, bits, count int) int {
	return int(c.Uint(name, bits, uint64(count)))
}

// Each codes a list whose length an earlier field gave.
func Each[T any](c *Coder, count int, list *[]T, item func(*T)) {
	if c.decoding {
		*list = nil
		if count > 0 {
			*list = make([]T, count)
		}
	} else if len(*list) != count {
		c.Fail("a list has %d entries where its count says %d", len(*list), count)
	}
	for i := range *list {
		item(&(*list)[i])
	}
}

// Counted codes a count, and then that many items.
func Counted[T any](c *Coder, name string, bits int, list *[]T, item func(*T)) {
	Each(c, c.Count(name, bits, len(*list)), list, item)
}

// While codes a list with no count: it goes on while leastBits or more remain.
func While[T any](c *Coder, leastBits int, list *[]T, item func(*T)) {
	if !c.decoding {
		Each(c, len(*list), list, item)
		return
	}
	*list = nil
	for c.Remaining() >= leastBits {
		var next T
		item(&next)
		*list = append(*list, next)
	}
}

// WhileValid is While for a list that ends, with no fault, before the first
// item that cannot be decoded.
func WhileValid[T any](c *Coder, leastBits int, list *[]T, item func(*T)) {
	if !c.decoding {
		Each(c, len(*list), list, item)
		return
	}
	*list = nil
	for c.Remaining() >= leastBits {
		var next T
		if Try(c, &next, func() { item(&next) }) != nil {
			return
		}
		*list = append(*list, next)
	}
}
