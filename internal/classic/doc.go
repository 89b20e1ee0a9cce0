// Package classic holds the textbook sequencing rules that bounds and searches share.
package classic
