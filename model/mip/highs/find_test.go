package highs

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func wantRefusal(t *testing.T, err error, reason string) {
	t.Helper()
	if !errors.Is(err, ErrNotInstalled) || !strings.Contains(err.Error(), reason) || !strings.Contains(err.Error(), "takt highs install") {
		t.Errorf("got %v, want the reason %q and the command", err, reason)
	}
}

func TestTheVariableNamesAFileOrAFolder(t *testing.T) {
	library, err := Find()
	if err != nil {
		t.Fatal(err)
	}
	// The system's loader may have found it under a bare name.
	if filepath.IsAbs(library.Path) {
		for _, path := range []string{library.Path, filepath.Dir(library.Path)} {
			t.Setenv(pathVariable, path)
			if api, err := search(); err != nil || api.Origin != pathVariable || api.Version != library.Version {
				t.Errorf("%s: got %+v, %v", path, api, err)
			}
		}
	}
	broken := filepath.Join(t.TempDir(), fileNames()[0])
	if err := os.WriteFile(broken, []byte("not a library"), 0o644); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{broken, broken + ".missing"} {
		t.Setenv(pathVariable, path)
		_, err = search()
		wantRefusal(t, err, path+", which cannot be loaded")
	}
}

func TestAFailedInstallSaysWhyAndLeavesNothing(t *testing.T) {
	home := t.TempDir()
	for _, variable := range []string{"HOME", "XDG_CACHE_HOME", "LocalAppData", "PATH"} {
		t.Setenv(variable, home)
	}
	if _, err := Install(t.Context(), nil); err == nil || !strings.Contains(err.Error(), "no Python with pip") {
		t.Errorf("got %v", err)
	}
	folder, err := cacheFolder()
	if err != nil {
		t.Fatal(err)
	}
	if left, _ := os.ReadDir(filepath.Dir(folder)); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}

func TestWindowsOnArmIsToldWhatToDo(t *testing.T) {
	if err := hasWheel("windows", "arm64"); err == nil || !strings.Contains(err.Error(), pathVariable) {
		t.Errorf("got %v", err)
	}
	if err := errors.Join(hasWheel("windows", "amd64"), hasWheel("darwin", "arm64")); err != nil {
		t.Error(err)
	}
}
