module example.com/lazy-rows

go 1.26.8

require github.com/takt-solver/takt v0.0.0

replace github.com/takt-solver/takt => ../../..
