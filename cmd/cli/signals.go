package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"
)

// errReaderGone is a write to a pipe whose reader has left, as head does.
var errReaderGone = errors.New("the reader of the output has gone")

// watchSignals returns a context that ends when the command should stop and save what
// it has: on an interrupt, SIGTERM or a hang-up, or once nobody reads its progress.
// It also returns standard output and standard error, which no longer end the
// process when their pipe breaks.
func watchSignals() (ctx context.Context, stdout, stderr io.Writer) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first interrupt asks for the best result so far; a second ends the process.
	context.AfterFunc(ctx, stop)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		// A terminal that closes may hang up twice, so this stays caught.
		ctx, _ = signal.NotifyContext(ctx, syscall.SIGHUP)
	}
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	ctx, cancel := context.WithCancel(ctx)
	return ctx, watchPipe(os.Stdout, func() {}), watchPipe(os.Stderr, cancel)
}

// watchPipe returns any file but a pipe as it is, so that a terminal can be told.
func watchPipe(file *os.File, broken func()) io.Writer {
	if info, err := file.Stat(); err != nil || info.Mode()&(os.ModeNamedPipe|os.ModeSocket) == 0 {
		return file
	}
	return pipe{file, broken}
}

type pipe struct {
	file   *os.File
	broken func()
}

func (p pipe) Write(text []byte) (int, error) {
	n, err := p.file.Write(text)
	if errors.Is(err, syscall.EPIPE) {
		p.broken()
		err = errReaderGone
	}
	return n, err
}
