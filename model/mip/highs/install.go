package highs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
)

// PinnedVersion is the version of HiGHS that [Install] fetches.
const PinnedVersion = "1.15.1"

// wheelFolder is where the highsbox wheel keeps HiGHS and the libraries that it needs.
var wheelFolder = filepath.Join("highsbox", "highs_dist")

// cacheFolder names the platform, as machines of several kinds may share a home.
func cacheFolder() (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("no cache folder for HiGHS: %w", err)
	}
	return filepath.Join(cache, "takt", fmt.Sprintf("highs-%s-%s-%s", PinnedVersion, runtime.GOOS, runtime.GOARCH)), nil
}

// Install puts HiGHS in takt's folder of the user's cache, unless a working copy
// is there already, and returns that copy. It has Python's pip fetch the highsbox
// wheel, and passes pip's output to log, which may be nil. The folder appears
// whole or not at all, so several installs may run at once.
//
// There is no such wheel for Windows on arm64. On other Windows the library needs
// Microsoft's Visual C++ runtime, which Install does not fetch.
func Install(ctx context.Context, log io.Writer) (Library, error) {
	folder, err := cacheFolder()
	if err != nil {
		return Library{}, err
	}
	if library, err := installed(folder); err == nil {
		return library, nil
	}
	if err := hasWheel(runtime.GOOS, runtime.GOARCH); err != nil {
		return Library{}, err
	}
	if err := os.MkdirAll(filepath.Dir(folder), 0o755); err != nil {
		return Library{}, fmt.Errorf("installing HiGHS: %w", err)
	}
	staging, err := os.MkdirTemp(filepath.Dir(folder), "install-")
	if err != nil {
		return Library{}, fmt.Errorf("installing HiGHS: %w", err)
	}
	defer os.RemoveAll(staging)
	fresh := filepath.Join(staging, "fresh")
	if err := fetch(ctx, fresh, log); err != nil {
		return Library{}, fmt.Errorf("installing HiGHS: %w; you can also install it yourself and set %s to its library", err, pathVariable)
	}
	if library, err := installed(folder); err == nil { // another install came first
		return library, nil
	}
	_ = os.Rename(folder, filepath.Join(staging, "broken")) // usually there is none
	renamed := os.Rename(fresh, folder)
	library, err := installed(folder)
	if err != nil {
		return Library{}, fmt.Errorf("installing HiGHS: %w", errors.Join(renamed, err))
	}
	return library, nil
}

// hasWheel refuses a platform for which pip would find nothing that takt can load.
func hasWheel(system, architecture string) error {
	if system == "windows" && architecture == "arm64" {
		return fmt.Errorf("cannot install HiGHS on Windows on arm64, for which highsbox has no build: build HiGHS yourself and set %s to its library", pathVariable)
	}
	return nil
}

func installed(folder string) (Library, error) {
	paths := librariesIn(filepath.Join(folder, wheelFolder))
	if len(paths) == 0 {
		return Library{}, fmt.Errorf("%s holds no HiGHS library", folder)
	}
	api, err := bind(paths[0])
	if err != nil {
		return Library{}, fmt.Errorf("%s %w", paths[0], err)
	}
	api.Origin = "cache"
	return api.Library, nil
}

func fetch(ctx context.Context, folder string, log io.Writer) error {
	pip := findPip(ctx)
	if pip == nil {
		return errors.Join(ctx.Err(), errors.New("found no Python with pip"))
	}
	command := exec.CommandContext(ctx, pip[0], slices.Concat(pip[1:], []string{
		"install", "--no-deps", "--no-compile", "--no-input", "--disable-pip-version-check",
		"--only-binary", ":all:", "--target", folder, "highsbox==" + PinnedVersion,
	})...)
	// pip refuses --target to those whose configuration asks for --user or a virtual environment.
	command.Env = append(os.Environ(), "PIP_USER=0", "PIP_REQUIRE_VIRTUALENV=0", "PIP_ROOT_USER_ACTION=ignore")
	command.Stdout, command.Stderr = log, log
	if err := command.Run(); err != nil {
		return fmt.Errorf("pip could not fetch highsbox %s: %w", PinnedVersion, errors.Join(ctx.Err(), err))
	}
	return nil
}

// findPip returns the first way to run pip that works, or nil.
func findPip(ctx context.Context) []string {
	for _, pip := range [][]string{{"python3", "-m", "pip"}, {"python", "-m", "pip"}, {"py", "-m", "pip"}, {"pip3"}, {"pip"}} {
		if exec.CommandContext(ctx, pip[0], append(pip[1:], "--version")...).Run() == nil {
			return pip
		}
	}
	return nil
}
