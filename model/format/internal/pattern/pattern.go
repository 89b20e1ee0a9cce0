// Package pattern holds regular expressions that are compiled on first use. The readers have
// about a hundred, and to compile them all would take longer than to solve a small instance.
package pattern

import (
	"regexp"
	"sync"
)

// A Pattern is safe for concurrent use. Its methods are those of [regexp.Regexp].
type Pattern struct {
	source   string
	compiled func() *regexp.Regexp
}

// All lists every pattern, so that a test can find a faulty one.
var All []*Pattern

// New may be called only while packages are initialised.
func New(source string) *Pattern {
	p := &Pattern{source, sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(source) })}
	All = append(All, p)
	return p
}

func (p *Pattern) String() string { return p.source }

// MatchString reports whether the text holds a match.
func (p *Pattern) MatchString(text string) bool { return p.compiled().MatchString(text) }

// FindStringSubmatch returns the first match and its groups, or nil.
func (p *Pattern) FindStringSubmatch(text string) []string {
	return p.compiled().FindStringSubmatch(text)
}

// ReplaceAllString replaces each match.
func (p *Pattern) ReplaceAllString(text, template string) string {
	return p.compiled().ReplaceAllString(text, template)
}

// Regexp returns the compiled expression, for its other methods.
func (p *Pattern) Regexp() *regexp.Regexp { return p.compiled() }
