package audio_test

import (
	"log"

	"github.com/cdma1x/cdma1x/hw/audio"
)

// The loudspeaker repeats the microphone for a second.
func Example() {
	card, err := audio.Open(audio.Config{})
	if err != nil {
		log.Print(err)
		return
	}
	var frame [audio.FrameSamples]int16
	for i := 0; i < 50 && err == nil; i++ {
		err = card.Exchange(&frame, &frame)
	}
	log.Print(err, card.Close())
}
