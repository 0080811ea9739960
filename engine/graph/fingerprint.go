package graph

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
)

// Fingerprint returns a digest of the keys, ties and tie weights. Direction and probabilities are not part of it.
// Stored state holds fingerprints, so the digest of a given graph never changes.
func (g *Graph) Fingerprint() string {
	digest := sha256.New()
	var buffer []byte
	for v := range int32(g.Nodes()) {
		key := g.Key(v)
		buffer = append(binary.AppendUvarint(buffer, uint64(len(key))), key...)
		for i := g.ties.Offsets[v]; i < g.ties.Offsets[v+1] && g.ties.Targets[i] < v; i++ {
			buffer = binary.LittleEndian.AppendUint32(buffer, uint32(g.ties.Targets[i]))
			if g.ties.Weights != nil {
				buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(g.ties.Weights[i]))
			}
		}
		buffer = binary.LittleEndian.AppendUint32(buffer, math.MaxUint32)
		if len(buffer) > 1<<16 {
			digest.Write(buffer)
			buffer = buffer[:0]
		}
	}
	digest.Write(buffer)
	return hex.EncodeToString(digest.Sum(nil))
}
