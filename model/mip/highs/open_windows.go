package highs

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

// openLibrary looks for what the library needs beside it, and never in the working folder.
func openLibrary(path string) (uintptr, error) {
	flags := uintptr(windows.LOAD_LIBRARY_SEARCH_DEFAULT_DIRS)
	if filepath.IsAbs(path) {
		flags |= windows.LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR
	}
	library, err := windows.LoadLibraryEx(path, 0, flags)
	// Windows reports a missing dependency as if the library itself were missing.
	if _, absent := os.Stat(path); absent == nil && errors.Is(err, windows.ERROR_MOD_NOT_FOUND) {
		err = fmt.Errorf("%w (HiGHS needs the Microsoft Visual C++ runtime: install the latest Visual C++ Redistributable)", err)
	}
	return uintptr(library), err
}

func findSymbol(library uintptr, name string) (uintptr, error) {
	return windows.GetProcAddress(windows.Handle(library), name)
}
