#include "modules/host/registry.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>
#include <boost/dll/shared_library.hpp>
#include <set>

#include "daq/recording/files.hpp"
#include "daq/recording/formats/column_names.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "modules/host/claims.hpp"

namespace pftlab {
namespace fs = std::filesystem;

namespace {

/// Never unloaded, since results and exceptions may point into its code. Every symbol is bound now,
/// so that none is found missing with a patient on the mouthpiece.
boost::dll::shared_library opened(const fs::path& library) {
  try {
    return boost::dll::shared_library(
        fs::absolute(library), static_cast<boost::dll::load_mode::type>(RTLD_NOW | RTLD_NODELETE));
  } catch (const std::exception& problem) {
    throw Failure(phrase(
        "it cannot be loaded. If it was built for another version of pftlab, build it again ({})",
        words_of(problem)));
  }
}

void require_this_interface(const boost::dll::shared_library& library) {
  if (!library.has("pftlab_plugin_interface")) throw Failure("it is not a pftlab plugin");
  if (const int version = library.get<int()>("pftlab_plugin_interface")();
      version != kPluginInterface) {
    throw Failure(phrase("it was built for interface {}, and this program has {}; build it again",
                         version, kPluginInterface));
  }
}

void add_to_common(const Plugin& plugin) {
  std::ranges::for_each(plugin.facts, add_fact);
  for (const auto& test : plugin.tests) std::ranges::for_each(test->info().facts, add_fact);
  for (const auto& dosing : plugin.dosings) std::ranges::for_each(dosing->settings(), add_fact);
  std::ranges::for_each(plugin.indices, add_index);
  std::ranges::for_each(plugin.equations, add_equations);
  std::ranges::for_each(plugin.inputs, add_input);
  std::ranges::for_each(plugin.outputs, add_output);
  std::ranges::for_each(plugin.cues, add_cue);
  std::ranges::for_each(plugin.sizes, add_size);
  for (const auto& test : plugin.tests) {
    const TestInfo& info = test->info();
    for (const auto& either : info.channels) std::ranges::for_each(either, declare_channel);
    if (info.method) add_method({naming_of(info).name, *info.method, info.naming.spellings});
  }
  std::ranges::for_each(plugin.limits, add_limit);
  std::ranges::for_each(plugin.backends, add_backend);
  std::ranges::for_each(plugin.instruments, virtual_lab::add_instrument);
}

}  // namespace

const Registry& Registry::installed() {
  static const Registry registry = [] {
    const char* listed = std::getenv("PFTLAB_PLUGINS");
    const auto extra = split(listed == nullptr ? "" : listed, ":");
    std::vector<fs::path> folders(extra.begin(), extra.end());
    folders.push_back(installation_folder() / "lib/pftlab/plugins");
    return Registry(folders);
  }();
  return registry;
}

Registry::Registry(const std::vector<fs::path>& folders) : folders_(folders) {
  Claims claims;
  for (const fs::path& folder : folders) {
    std::error_code failure;
    for (const fs::path& path : std::set<fs::path>(fs::directory_iterator(folder, failure), {})) {
      try {
        if (path.extension() == ".so") load(path, claims);
      } catch (const std::exception& problem) {
        problems_.push_back(
            phrase("the plugin {} was skipped: {}", path.string(), words_of(problem)));
      }
    }
    if (failure)
      problems_.push_back(phrase("no plugins in {}: {}", folder.string(), failure.message()));
  }
  std::ranges::stable_sort(offered_.tests, [](const auto& a, const auto& b) {
    return is_analysed_before(a->info(), b->info());
  });
}

bool is_analysed_before(const TestInfo& a, const TestInfo& b) {
  const auto rank = [](const TestInfo& test) {
    const int place = section_of(test).place;
    // The method that finds most of the lung comes first, wherever its section asks to stand.
    return test.role == TestInfo::Role::volumes
               ? std::tuple(kVolumesPlace, test.method.value_or(VolumeMethod::single_breath), place)
               : std::tuple(place, VolumeMethod(), place);
  };
  return rank(a) < rank(b);
}

void Registry::load(const fs::path& library, Claims& claims) {
  const boost::dll::shared_library loaded = opened(library);
  require_this_interface(loaded);
  Plugin plugin;
  loaded.get<void(Plugin&)>("pftlab_plugin_offer")(plugin);
  claims.take(plugin, library.string());
  add_to_common(plugin);
  std::ranges::copy(plugin.tests, std::back_inserter(offered_.tests));
  std::ranges::copy(plugin.controllers, std::back_inserter(offered_.controllers));
  std::ranges::copy(plugin.statements, std::back_inserter(offered_.statements));
  std::ranges::copy(plugin.notices, std::back_inserter(offered_.notices));
  std::ranges::copy(plugin.checks, std::back_inserter(offered_.checks));
  std::ranges::copy(plugin.dosings, std::back_inserter(offered_.dosings));
}

const Test& Registry::test(TestInfo::Role role) const {
  const auto found =
      std::ranges::find_if(tests(), [&](const auto& test) { return test->info().role == role; });
  if (found == tests().end())
    throw Failure("no plugin offers a test of this kind; the installation is incomplete");
  return **found;
}

const Test& Registry::test(VolumeMethod method) const {
  const auto found = std::ranges::find_if(
      tests(), [&](const auto& test) { return test->info().method == method; });
  if (found == tests().end())
    throw Failure("the plugin for this method of measuring volumes is not installed");
  return **found;
}

fs::path Registry::panel(const Test& test) const {
  for (const fs::path& folder : folders_) {
    if (fs::path file = folder / test.info().panel; fs::is_regular_file(file))
      return fs::absolute(file);
  }
  return {};
}

const Test* Registry::find(std::string_view id) const {
  const auto found = std::ranges::find_if(
      tests(), [&](const auto& test) { return same_name(test->info().id, id); });
  return found == tests().end() ? nullptr : found->get();
}

const Dosing* Registry::dosing(std::string_view agent) const {
  const auto found =
      std::ranges::find_if(dosings(), [&](const auto& dosing) { return dosing->agent() == agent; });
  return found == dosings().end() ? nullptr : found->get();
}

bool Registry::is_dosing_setting(std::string_view key) const {
  return std::ranges::any_of(dosings(),
                             [&](const auto& dosing) { return is_among(key, dosing->settings()); });
}

const Test& Registry::test(std::string_view id) const {
  if (const Test* found = find(id)) return *found;
  if (tests().empty()) throw Failure("no plugin could be loaded; the installation is incomplete");
  std::vector<std::string> ids;
  for (const auto& known : tests()) ids.push_back(known->info().id);
  throw InputError(phrase("{} is not a test; use {}", excerpt(id), joined(ids)));
}

}  // namespace pftlab
