package format

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/shoptable"
)

// A page is a sheet or a text file that may hold tables of the shop.
type page struct {
	home
	name string
	// lines are only the first ones until [page.complete], as most sheets are of no use.
	lines []grid.Line
	book  *grid.Workbook
	tab   grid.Tab
	// kind is what --table says that it holds.
	kind          shoptable.Kind
	tables        []*shoptable.Table
	used, ignored bool
}

func (p *page) String() string {
	if p.sheet == "" {
		return "the file " + quote(filepath.Base(p.file))
	}
	return "the sheet " + quote(p.sheet)
}

// isCalled reports whether a flag means the page, or the file that it is in.
func (p *page) isCalled(name string) bool {
	return slices.ContainsFunc([]string{p.name, p.file, filepath.Base(p.file)}, func(own string) bool { return own != "" && own != "." && keyOf(own) == keyOf(name) })
}

// complete reads the rest of a sheet, and reports whether there was any.
func (p *page) complete(ctx context.Context) (bool, error) {
	if p.book == nil || len(p.lines) < layout.Reach {
		return false, nil
	}
	sheet, err := p.book.Sheet(ctx, p.tab, grid.MaxLines+1)
	if p.lines, p.book = sheet.Lines, nil; err != nil {
		return false, p.locate(asError(err))
	}
	return true, nil
}

// loadText reads a job table that is a text file.
func (d *draft) loadText(ctx context.Context, text string) error {
	rate := d.vocabulary.Rate
	if !d.options.Basic {
		if err := d.newTableShop().openPages(ctx, nil); err != nil {
			return err
		}
		wide := d.tables.widened()
		rate = func(lines []grid.Line) int {
			if rating := d.vocabulary.Rate(lines); rating > 0 {
				return rating
			}
			return wide.Rate(lines)
		}
	}
	sheet, err := grid.Split(ctx, text, rate)
	if err != nil {
		return err
	}
	return d.loadJobSheet(ctx, sheet)
}

// loadWorkbook reads the job table of a workbook, with the tables on its other sheets.
func (d *draft) loadWorkbook(ctx context.Context) error {
	book, err := grid.OpenWorkbook(ctx, d.input.data)
	if err != nil {
		return err
	}
	var tab grid.Tab
	if d.options.Basic {
		tab, err = d.chooseTab(ctx, book)
		d.warnOfTabs(book, tab)
	} else if err = d.newTableShop().openPages(ctx, book); err == nil {
		tab, err = d.tables.chooseJobs(ctx, book)
	}
	if err != nil {
		return err
	}
	sheet, err := d.readTab(ctx, book, tab)
	if err != nil {
		return err
	}
	return d.loadJobSheet(ctx, sheet)
}

func (d *draft) loadJobSheet(ctx context.Context, sheet *grid.Sheet) error {
	if s := d.tables; s != nil {
		if err := s.joinLookups(ctx, sheet); err != nil {
			return err
		}
		v, _, _ := s.vocabularyFor(sheet.Lines)
		d.vocabulary = *v
	}
	return d.loadTable(sheet)
}

// openPages finds the tables in the workbook of the jobs, if any, and in the further files.
func (s *tableShop) openPages(ctx context.Context, book *grid.Workbook) error {
	if book != nil && len(book.Tabs) > 1 {
		if err := s.addSheets(ctx, book, ""); err != nil {
			return err
		}
	}
	for i, path := range s.options.With {
		if err := s.addFile(ctx, path, s.input.with[i]); err != nil {
			return home{file: path}.wrap(err)
		}
	}
	if err := s.applyTableFlags(); err != nil {
		return err
	}
	for _, p := range s.pages {
		if err := s.findTables(ctx, p); err != nil {
			return err
		}
	}
	return s.readMachineTable()
}

func (s *tableShop) addSheets(ctx context.Context, book *grid.Workbook, file string) error {
	for _, tab := range book.Tabs {
		p := &page{home: home{file, tab.Name, tab.Name}, name: tab.Name, book: book, tab: tab}
		if file != "" && len(book.Tabs) == 1 && shoptable.Named(tab.Name) == "" {
			p.name = stem(file)
		}
		top, err := book.Sheet(ctx, tab, layout.Reach)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if p.lines = top.Lines; err != nil && !tab.Hidden && s.options.Sheet == "" && !s.isIgnored(p) {
			return p.locate(asError(err))
		}
		s.pages = append(s.pages, p)
	}
	return nil
}

func (s *tableShop) addFile(ctx context.Context, path string, data []byte) error {
	if grid.IsWorkbook(data) {
		book, err := grid.OpenWorkbook(ctx, data)
		if err != nil {
			return err
		}
		return s.addSheets(ctx, book, path)
	}
	text, err := s.decode(data)
	if err != nil {
		return err
	}
	p := &page{home: home{file: path, ignore: filepath.Base(path)}, name: stem(path)}
	sheet, err := grid.Split(ctx, text, func(lines []grid.Line) (columns int) {
		if tables := s.finder(p).Find(lines); tables != nil && len(tables[0].Rows) > 0 {
			columns = len(tables[0].Columns) + min(len(tables[0].Across), 2)
		}
		return columns
	})
	p.lines, s.pages = sheet.Lines, append(s.pages, p)
	return err
}

func (s *tableShop) isIgnored(p *page) bool {
	for _, name := range s.options.Ignore {
		if p.isCalled(name) {
			s.vocabulary.Ignored[keyOf(name)], p.ignored = true, true
		}
	}
	return p.ignored
}

func (s *tableShop) applyTableFlags() error {
	for _, text := range s.options.Tables {
		kind, name, _ := strings.Cut(text, "=")
		known, ok := tableKind(kind)
		if !ok {
			return fmt.Errorf("--table is %s: write KIND=SHEET, where KIND is one of %s", quote(text), kindNames())
		}
		i := slices.IndexFunc(s.pages, func(p *page) bool { return p.isCalled(name) })
		if i < 0 {
			return fmt.Errorf("has no sheet %s, which --table names, and no such file is given by --with", quote(name))
		}
		s.pages[i].kind = known
	}
	return nil
}

func (s *tableShop) finder(p *page) shoptable.Finder {
	return shoptable.Finder{
		Name: p.name, Mapping: s.mapping, Kind: p.kind, Given: p.file != "" && (p.book == nil || len(p.book.Tabs) == 1),
		Ignores: func(h shoptable.Heading) bool {
			return s.vocabulary.Ignores(heading{Cell: grid.Cell{Text: p.name + " " + h.Text}, Words: append(layout.WordsOf(p.name), h.Words...)})
		},
	}
}

// findTables keeps those of a page, unless it is a sheet of jobs.
func (s *tableShop) findTables(ctx context.Context, p *page) error {
	if s.isIgnored(p) || p.kind == "" && (p.tab.Hidden || p.file == "" && s.holdsJobs(p)) {
		return nil
	}
	finder := s.finder(p)
	if p.tables = finder.Find(p.lines); p.tables == nil && p.kind != "" {
		return p.locate(&Error{Cause: fmt.Sprintf("has no table of %s: name its columns as in --column %[1]s.FIELD=HEADER, where FIELD is one of %s",
			p.kind, strings.Join(shoptable.Roles(p.kind), ", "))})
	}
	if p.tables == nil {
		return nil
	}
	more, err := p.complete(ctx)
	if more {
		p.tables = finder.Find(p.lines)
	}
	for _, table := range p.tables {
		s.sides = append(s.sides, &sideTable{Table: table, page: p})
	}
	return err
}

// holdsJobs reports whether --sheet names the page, or its headers leave no doubt.
func (s *tableShop) holdsJobs(p *page) bool {
	if want := s.options.Sheet; want != "" && (p.isCalled(want) || want == fmt.Sprint(slices.Index(s.pages, p)+1)) {
		return true
	}
	h, entries := s.vocabulary.Entries(p.lines)
	names := func(f field, least layout.Certainty) bool {
		return slices.ContainsFunc(h.Headings, func(h heading) bool { return h.Field == f && h.Certainty >= least })
	}
	named := shoptable.Named(p.name)
	return entries > 0 && (named == shoptable.Jobs || names(due, layout.Likely) && names(jobName, layout.Guessed) ||
		named == "" && names(jobName, layout.Likely) && names(processing, layout.Likely))
}

// chooseJobs takes the sheet that the user names, or the only one with jobs on it.
func (s *tableShop) chooseJobs(ctx context.Context, book *grid.Workbook) (tab grid.Tab, err error) {
	if s.options.Sheet != "" || len(book.Tabs) == 1 {
		tab, err = s.chooseTab(ctx, book)
	} else {
		tab, err = s.findJobs(ctx, book)
	}
	s.pages = slices.DeleteFunc(s.pages, func(p *page) bool { return p.file == "" && p.tab == tab })
	s.sides = slices.DeleteFunc(s.sides, func(t *sideTable) bool { return t.page.file == "" && t.page.tab == tab })
	return tab, err
}

func (s *tableShop) findJobs(ctx context.Context, book *grid.Workbook) (grid.Tab, error) {
	var free, withJobs, named, doubtful []*page
	full := false // some table has more than lengths
	for _, p := range s.pages {
		if p.file != "" || p.tab.Hidden || p.ignored || p.tables != nil || len(p.lines) == 0 || shoptable.IsGlossary(p.lines) {
			continue
		}
		free = append(free, p)
		if shoptable.Named(p.name) == shoptable.Jobs && (len(p.lines) > 1 || len(p.lines[0].Cells) > 1) {
			named = append(named, p)
		}
		if _, h, entries := s.vocabularyFor(p.lines); entries > 0 {
			withJobs, full = append(withJobs, p), full || h.Fields > 1 && entries > 1
			if h.Transposed && entries == 1 || shoptable.IsAboutTheFile(p.name) {
				doubtful = append(doubtful, p)
			}
		}
	}
	if len(doubtful) < len(withJobs) { // labelled figures and examples give way to a table
		withJobs = slices.DeleteFunc(withJobs, func(p *page) bool { return slices.Contains(doubtful, p) })
	}
	if p := s.lookingUp(free, withJobs); p != nil {
		return p.tab, nil
	}
	switch {
	case len(named) == 1 && (slices.Contains(withJobs, named[0]) || !full):
		for _, p := range withJobs {
			if p != named[0] && !s.isLookup(named[0].lines, p) {
				s.warn("There may be jobs on %s too; they were left out, and --sheet chooses them instead.", p)
			}
		}
		return named[0].tab, nil
	case len(withJobs) > 1:
		return grid.Tab{}, fmt.Errorf("has a table on each of the sheets %s: choose one with --sheet", tabNames(tabsOf(withJobs)))
	case len(withJobs) == 1 || len(free) == 1:
		return cmp.Or(append(withJobs, free...)...).tab, nil
	}
	return s.chooseTab(ctx, book)
}

func tabsOf(pages []*page) (tabs []grid.Tab) {
	for _, p := range pages {
		tabs = append(tabs, p.tab)
	}
	return tabs
}
