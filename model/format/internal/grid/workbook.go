package grid

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// A Workbook is an open .xlsx file. It is read here and not by excelize, whose
// streaming reader drops the number formats that tell dates from numbers, and
// whose other one holds a whole sheet as a tree.
type Workbook struct {
	Tabs []Tab

	parts    map[string]*zip.File
	unpacked uint64
	strings  []string
	formats  []numberFormat // by cell style
	from1904 bool
	// uncalculated says that the program that wrote it left its formulas to the
	// next spreadsheet, and so a stored 0 only stands in for a value.
	uncalculated bool
}

// A Tab names one sheet of a workbook.
type Tab struct {
	Name   string
	Hidden bool
	part   string
}

// IsWorkbook reports whether data starts as a workbook does, whatever its file is called.
func IsWorkbook(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// OpenWorkbook reads what all sheets share.
func OpenWorkbook(ctx context.Context, data []byte) (*Workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	w := &Workbook{parts: map[string]*zip.File{}}
	var size uint64
	for _, file := range archive.File {
		w.parts[strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))] = file
		// The archive reader holds each part to the size that it declares.
		if size += min(file.UncompressedSize64, MaxUnpacked+1); size > MaxUnpacked {
			return nil, errUnpacked
		}
	}
	main, err := w.mainPart(ctx)
	if err != nil {
		return nil, err
	}
	if err := w.readIndex(ctx, main); err != nil {
		return nil, err
	}
	return w, nil
}

var errNoWorkbook = errors.New("is a zip archive but no .xlsx workbook: save the table as .xlsx or CSV")

// mainPart returns the part that the archive names as its document, or else the usual one.
func (w *Workbook) mainPart(ctx context.Context) (main string, err error) {
	const index = "_rels/.rels"
	if main = "xl/workbook.xml"; w.parts[index] != nil {
		err = w.scan(ctx, index, func(tag xml.StartElement, _ *xml.Decoder) error {
			if part := target(tag, ""); path.Base(attribute(tag, "Type")) == "officeDocument" && w.parts[strings.ToLower(part)] != nil {
				main = part
			}
			return nil
		})
	}
	if err == nil && (w.parts[strings.ToLower(main)] == nil || strings.EqualFold(path.Ext(main), ".bin")) {
		err = errNoWorkbook
	}
	return main, err
}

// target returns the part that a relationship of a part in the given folder leads to.
func target(relationship xml.StartElement, folder string) string {
	part, absolute := strings.CutPrefix(attribute(relationship, "Target"), "/")
	if absolute {
		return part
	}
	return path.Join(folder, part)
}

var errUnpacked = fmt.Errorf("unpacks to more than the limit of %d MB", MaxUnpacked>>20)

func damaged(err error) error { return fmt.Errorf("is a damaged workbook: %w", err) }

func (w *Workbook) readIndex(ctx context.Context, main string) error {
	var sheets []xml.StartElement
	err := w.scan(ctx, main, func(tag xml.StartElement, _ *xml.Decoder) error {
		switch tag.Name.Local {
		case "document", "presentation":
			return errNoWorkbook
		case "workbookPr":
			w.from1904 = w.from1904 || isTrue(attribute(tag, "date1904"))
		case "calcPr":
			w.uncalculated = isTrue(attribute(tag, "fullCalcOnLoad"))
		case "sheet":
			sheets = append(sheets, tag)
		}
		return nil
	})
	if err != nil {
		return err
	}
	sheetParts, shared := map[string]string{}, map[string]string{}
	folder, name := path.Split(main)
	err = w.scan(ctx, path.Join(folder, "_rels", name+".rels"), func(tag xml.StartElement, _ *xml.Decoder) error {
		if kind := path.Base(attribute(tag, "Type")); kind == "worksheet" {
			sheetParts[attribute(tag, "Id")] = target(tag, folder)
		} else {
			shared[kind] = target(tag, folder)
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, tag := range sheets {
		if part := sheetParts[attribute(tag, "id")]; part != "" {
			hidden := strings.HasSuffix(strings.ToLower(attribute(tag, "state")), "hidden")
			w.Tabs = append(w.Tabs, Tab{Name: attribute(tag, "name"), Hidden: hidden, part: part})
		}
	}
	if len(w.Tabs) == 0 {
		return errors.New("is a workbook with no sheet of cells")
	}
	return errors.Join(w.readStrings(ctx, shared["sharedStrings"]), w.readStyles(ctx, shared["styles"]))
}

func (w *Workbook) readStrings(ctx context.Context, part string) error {
	return w.scan(ctx, part, func(tag xml.StartElement, decoder *xml.Decoder) error {
		if tag.Name.Local != "si" {
			return nil
		}
		content, err := readContent(decoder)
		if w.strings = append(w.strings, Trim(unescape(content.text))); len(w.strings) > MaxCells {
			return fmt.Errorf("has more than the limit of %d texts", MaxCells)
		}
		return err
	})
}

func (w *Workbook) readStyles(ctx context.Context, part string) error {
	custom, list := map[string]numberFormat{}, ""
	return w.scan(ctx, part, func(tag xml.StartElement, _ *xml.Decoder) error {
		switch name, id := tag.Name.Local, attribute(tag, "numFmtId"); {
		case name == "numFmt":
			custom[id] = formatOfCode(attribute(tag, "formatCode"))
		case name == "cellXfs", name == "cellStyleXfs":
			list = name
		case name == "xf" && list == "cellXfs":
			format, ok := custom[id]
			if !ok {
				format = builtInFormat(id)
			}
			w.formats = append(w.formats, format)
		}
		return nil
	})
}

// scan visits the start tags of a part, if it has a name. A visit may read on.
func (w *Workbook) scan(ctx context.Context, part string, visit func(xml.StartElement, *xml.Decoder) error) error {
	if part == "" {
		return nil
	}
	file := w.parts[strings.ToLower(part)]
	if file == nil {
		return damaged(fmt.Errorf("it lacks %q", part))
	}
	// A sheet may be read twice, but not one part under a thousand names.
	if w.unpacked += file.UncompressedSize64; w.unpacked > 2*MaxUnpacked {
		return errUnpacked
	}
	content, err := file.Open()
	if err != nil {
		return damaged(err)
	}
	defer content.Close()
	decoder := xml.NewDecoder(Interruptible(ctx, content))
	for {
		token, err := decoder.RawToken()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil:
			return damaged(err)
		}
		if tag, ok := token.(xml.StartElement); ok {
			if err := visit(tag, decoder); err != nil {
				return err
			}
		}
	}
}

// Interruptible returns a reader that fails once the context has ended.
func Interruptible(ctx context.Context, r io.Reader) io.Reader { return interruptible{ctx, r} }

type interruptible struct {
	ctx    context.Context
	source io.Reader
}

func (r interruptible) Read(buffer []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.source.Read(buffer)
}

func attribute(tag xml.StartElement, name string) string {
	for _, attr := range tag.Attr {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}

func isTrue(value string) bool { return value == "1" || value == "true" }
