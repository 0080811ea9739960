package extract

import (
	"math/rand/v2"
	"testing"
)

func TestRowIndexAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	index, want := newRowIndex(10), map[int64]int32{}
	for step := range int32(2000) {
		if id := random.Int64N(80); random.IntN(3) == 0 {
			index.remove(id)
			delete(want, id)
		} else {
			index.set(id, step%7)
			want[id] = step % 7
		}
		for id := range int64(80) {
			row, found := index.get(id)
			if wanted, present := want[id]; found != present || found && row != wanted {
				t.Fatalf("step %d: id %d gives %d, %v, want %d, %v", step, id, row, found, wanted, present)
			}
		}
	}
}
