package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// An input is the bytes of a problem's files, kept so that they can be read under other options too.
type input struct {
	name string
	data []byte
	with [][]byte // by [Options.With]
}

func (in *input) readFiles(ctx context.Context, r io.Reader, with []string) (err error) {
	if in.data, err = readAll(ctx, r); err != nil {
		return err
	}
	for _, path := range with {
		var data []byte
		file, err := os.Open(path)
		if err == nil {
			data, err = readAll(ctx, file)
			err = errors.Join(err, file.Close())
		}
		if err != nil {
			return home{file: path}.wrap(err)
		}
		in.with = append(in.with, data)
	}
	return nil
}

// wrap puts any error in the home.
func (h home) wrap(err error) error {
	located := asError(err)
	located.File, located.Sheet, located.elsewhere = h.file, h.sheet, true
	return located
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

func (in *input) newDraft() *draft { return &draft{input: in, count: 1, name: stem(in.name)} }

// offerBasic names --basic in an error, if the file can be read with it and no narrower remedy is named.
func (d *draft) offerBasic(ctx context.Context, err error) error {
	located, options := asError(err), d.options
	if d.tables == nil || strings.Contains(located.Cause, "--ignore ") || d.shopFlag() != "" {
		return located
	}
	options.Basic = true
	if _, err := d.input.newDraft().read(ctx, options); err == nil {
		located.Cause += "; --basic reads only the basic columns of the job table"
	}
	return located
}

// shopFlag returns a flag in force that describes a shop, or "".
func (d *draft) shopFlag() string {
	o := d.options
	flags := []string{"--with", "--table", "--resource", "--shifts", "--no-pause", "--priority", "--column for a shop's field"}
	given := []bool{o.With != nil, o.Tables != nil, o.Resources != nil, o.Shifts != "", o.NoPause, o.Priorities != "", d.mapping != nil}
	if i := slices.Index(given, true); i >= 0 {
		return flags[i]
	}
	return ""
}

// checkShopOptions refuses those that found nothing to act on, since the problem would not be the one meant.
func (d *draft) checkShopOptions() error {
	switch flag := d.shopFlag(); {
	case flag == "" || d.tables != nil:
	case d.options.Basic:
		return fmt.Errorf("%s does not go with --basic", flag)
	default:
		return fmt.Errorf("is no job table with headers, which %s needs", flag)
	}
	for _, name := range d.options.Ignore {
		if !d.vocabulary.Ignored[keyOf(name)] {
			return fmt.Errorf("has no sheet or column %s, which --ignore names%s", quote(name), d.unreadHint())
		}
	}
	return nil
}
