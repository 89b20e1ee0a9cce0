// Package unstable is the parent of three packages that show parts of takt's engine. Like
// every exported name they keep working, but they gain nothing: they know only the features
// of the first release.
//
// Deprecated: Use the bounds in the other packages under relax, and the methods in bnb.
package unstable
