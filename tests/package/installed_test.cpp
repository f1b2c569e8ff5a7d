#include "installation.hpp"
#include "models/words/text.hpp"

namespace pftlab::testing {
namespace {

namespace fs = std::filesystem;

/// Both programs work, and neither looks into the checkout for a library.
void try_out(const fs::path& prefix) {
  const Scratch out;
  done({prefix / "bin/pftlab", "demo", "--out", out.path()});
  CHECK_THAT(pdf_text(read_file(out / "report.pdf")), Contains("SIMULATED"));
  // Without a virtual lab to furnish, the first frames follow each other closely.
  for (const std::string options : {"--virtual --check", "--check"}) {
    const Outcome opened = run({"xvfb-run", "-a", "env", "XDG_RUNTIME_DIR=" + out.path().string(),
                                "QT_QUICK_BACKEND=software", "sh", "-c", "exec \"$0\" " + options,
                                prefix / "bin/pftlab-gui"});
    CHECK(opened.out + opened.err == "The window is open.\n");
  }
  for (const fs::path& file : fs::recursive_directory_iterator(prefix)) {
    CHECK_FALSE(fs::is_symlink(file));
    if (file.extension() == ".so" || file.parent_path().filename() == "bin")
      CHECK_THAT(done({"readelf", "--dynamic", file}), !Contains(build_folder().string()));
  }
}

}  // namespace

TEST_CASE_METHOD(Installation, "The installed headers are whole") {
  std::string source;
  for (const fs::path& file : fs::recursive_directory_iterator(prefix / "include/pftlab")) {
    if (fs::is_regular_file(file)) source += "#include \"" + file.string() + "\"\n";
  }
  CHECK_THAT(source, Contains("modules/api/plugin.hpp") && !Contains("modules/host") &&
                         !Contains("backends"));
  done({"c++", "-std=c++20", "-fsyntax-only", "-I", prefix / "include/pftlab",
        folder.write("all.cpp", source)});
}

TEST_CASE_METHOD(Installation, "An installation can be moved") { try_out(prefix); }

TEST_CASE("The Debian package holds both programs, and names what they need") {
  const Scratch folder;
  done({"cpack", "--config", build_folder() / "CPackConfig.cmake", "-B", folder.path(), "-D",
        "CPACK_DEBIAN_FILE_NAME=pftlab.deb"});
  CHECK_THAT(done({"dpkg-deb", "--field", folder / "pftlab.deb", "Depends"}),
             Contains("libcomedi0") && Contains("qml6-module-qtquick-controls") &&
                 Contains("libqt6sql6-sqlite"));
  done({"dpkg-deb", "--extract", folder / "pftlab.deb", folder / "root"});
  const fs::path usr = folder / "root/usr";
  try_out(usr);
  done({"lintian", "--allow-root", "--fail-on", "error", folder / "pftlab.deb"});
  // On systemd's scale from 0 to 100, on which a unit without limits has 96.
  done({"systemd-analyze", "security", "--offline=true", "--threshold=20",
        usr / "lib/systemd/system/pftlab@.service"});
  done({"desktop-file-validate", usr / "share/applications/pftlab.desktop"});
  CHECK(fs::exists(usr / "share/icons/hicolor/scalable/apps/pftlab.svg"));
  CHECK_THAT(done({"zcat", usr / "share/man/man1/pftlab.1.gz"}),
             Contains("pftlab study sign") && Contains("\\-\\-revision"));
  CHECK(done({"bash", "-c",
              "source \"$0\"; COMP_WORDS=(pftlab study si) COMP_CWORD=2; _pftlab pftlab si; echo "
              "${COMPREPLY[*]}",
              usr / "share/bash-completion/completions/pftlab"}) == "sign\n");
}

}  // namespace pftlab::testing
