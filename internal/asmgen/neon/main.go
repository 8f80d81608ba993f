// Command neon writes the arm64 kernels of every package. Each has a plain twin
// in its package that says what it computes.
package main

import (
	"log"
	"os"
	"path"

	"github.com/cdma1x/cdma1x/internal/asmgen/neon/a64"
)

//go:generate go run .

const root = "../../.."

var kernels = map[string][]func(){
	"sdr/vec": {
		multiplies, products, energy, scales, rotate, rotateAdd,
		quantise, fromInt16, sumAbs, hadamard64, correlateTaps, interpolate,
	},
	"sdr/channel":             {gaussian},
	"sdr/resample":            {polyphase},
	"phy/conv":                {viterbi},
	"phy/internal/frontend":   {split},
	"phy/internal/despread":   {symbol, separate},
	"phy/internal/search":     {correlateLags, join, addEnergy},
	"phy/internal/siso":       {forward, backward},
	"phy/internal/orthogonal": {addMetric, weigh, blend, summarise, delayQ},
}

// generate returns the text of each file.
func generate() map[string]string {
	files := map[string]string{}
	for dir, writers := range kernels {
		stem := path.Join(root, dir, "neon_arm64")
		files[stem+".s"], files[stem+".go"] = a64.File(path.Base(dir), writers...)
	}
	return files
}

func main() {
	for name, text := range generate() {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}
