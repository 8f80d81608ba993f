package frontend

// Follower is a receiver that reads a front end which another one feeds.
type Follower interface {
	// HistoryChips and SpanChips are what it needs of [New].
	HistoryChips() int
	SpanChips() int
	// Restart follows a jump in time, and Advance each new block.
	Restart()
	Advance(front *FrontEnd)
}
