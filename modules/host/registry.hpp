#pragma once

#include <filesystem>

#include "modules/api/plugin.hpp"

namespace pftlab {

class Claims;

/// The plugins that were found. They stay loaded until the program ends. Their indices, equations,
/// signals, limits and virtual instruments join the common ones, for the whole program.
class Registry {
 public:
  /// From the folders in PFTLAB_PLUGINS, then from the installation.
  static const Registry& installed();
  explicit Registry(const std::vector<std::filesystem::path>& folders);

  /// In the order in which a study is analysed.
  const std::vector<std::shared_ptr<const Test>>& tests() const { return offered_.tests; }
  const std::vector<ControllerFactory>& controllers() const { return offered_.controllers; }
  const std::vector<StatementRule>& statements() const { return offered_.statements; }
  const std::vector<RigNotice>& notices() const { return offered_.notices; }
  const std::vector<Check>& checks() const { return offered_.checks; }
  const std::vector<std::filesystem::path>& folders() const { return folders_; }
  /// Throws if no plugin offers one.
  const Test& test(TestInfo::Role role) const;
  /// The first test that measures volumes this way. Throws if no plugin offers one.
  const Test& test(VolumeMethod method) const;
  /// Throws InputError, naming the tests that there are.
  const Test& test(std::string_view id) const;

  /// Null if there is none.
  const Test* find(std::string_view id) const;
  const std::vector<std::shared_ptr<const Dosing>>& dosings() const { return offered_.dosings; }
  /// Null if no plugin offers this agent.
  const Dosing* dosing(std::string_view agent) const;
  /// Whether a dosing reads this key as a setting.
  bool is_dosing_setting(std::string_view key) const;

  /// The QML file of the test's panel. Empty if it has none.
  std::filesystem::path panel(const Test& test) const;

  /// Each library that was skipped, and why.
  const std::vector<Phrase>& problems() const { return problems_; }

 private:
  void load(const std::filesystem::path& library, Claims& claims);

  std::vector<std::filesystem::path> folders_;
  Plugin offered_;
  std::vector<Phrase> problems_;
};

bool is_analysed_before(const TestInfo& a, const TestInfo& b);

}  // namespace pftlab
