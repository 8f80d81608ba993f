//go:build !amd64 && !arm64

package vec

func mulFast(_, _, _ []complex64) int                       { return 0 }
func mulConjFast(_, _, _ []complex64) int                   { return 0 }
func productsFast(_ *products, _, _ []complex64) int        { return 0 }
func energyFast(_ []complex64) (float32, int)               { return 0, 0 }
func scaleFast(_, _ []complex64, _ complex64) int           { return 0 }
func addScaledFast(_, _ []complex64, _ complex64) int       { return 0 }
func rotateFast(_, _, _ []complex64, _ complex64) int       { return 0 }
func rotateAddFast(_, _, _ []complex64, _, _ complex64) int { return 0 }
func quantiseFast(_ []int16, _ []float32, _, _ float32) int { return 0 }
func fromInt16Fast(_ []float32, _ []int16, _ float32) int   { return 0 }
func sumAbsFast(_ *[16]float32, _ []float32) int            { return 0 }
func hadamard64Fast(_, _ []float32) int                     { return 0 }
func correlateFast(_, _ []complex64, _ []float32) int       { return 0 }
func interpolateFast(_, _ []complex64, _ [][8]float32) int  { return 0 }
