// Package asmgen holds the programs that write the project's assembly, one
// to a folder. It is a module of its own so that avo never enters the product's
// build. The output is committed; to write it again, run here:
//
//	go generate ./...
package asmgen
