#include "daq/recording/formats/profile.hpp"

#include <algorithm>
#include <set>

#include "daq/recording/files.hpp"
#include "daq/recording/text/toml_file.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

Profile read_profile(const fs::path& path) {
  const TomlTable file = TomlTable::open(path);
  file.allow_only({"description", "recognised_by", "columns", "one_row", "encoding", "channels",
                   "keys", "header_keys"});
  Profile profile{path.stem(), file.text("description").value_or(""), file.texts("recognised_by"),
                  file.texts("columns"), file.flag("one_row")};
  profile.encoding = file.text("encoding").value_or("");
  const TomlTable channels = file.table("channels");
  for (const std::string& name : channels.names()) {
    const TomlTable channel = channels.table(name);
    channel.allow_only({"column", "scale"});
    profile.uses.push_back(
        {channel.required_text("column"), name, channel.number("scale").value_or(1)});
  }
  if (profile.uses.empty()) throw file.error("channels", "is missing");
  if (profile.one_row && profile.columns.size() != 1)
    throw file.error("one_row", "needs exactly one name in columns");
  const TomlTable keys = file.table("keys");
  for (const std::string& name : keys.names())
    profile.keys.push_back({name, keys.required_text(name)});
  const TomlTable header_keys = file.table("header_keys");
  for (const std::string& key : header_keys.names()) {
    const TomlTable use = header_keys.table(key);
    use.allow_only({"name", "scale", "is_prefix"});
    profile.header_keys.push_back(
        {use.required_text("name"), key, use.number("scale").value_or(1), use.flag("is_prefix")});
  }
  return profile;
}

}  // namespace

std::vector<Profile> installed_profiles() {
  std::vector<Profile> profiles;
  for (const fs::path& folder :
       {home_folder() / "profiles", installation_folder() / "share/pftlab/profiles"}) {
    std::error_code absent;
    for (const fs::path& path : std::set<fs::path>(fs::directory_iterator(folder, absent), {})) {
      if (path.extension() == ".toml") profiles.push_back(read_profile(path));
    }
  }
  return profiles;
}

Profile find_profile(const std::string& name_or_path) {
  if (name_or_path.ends_with(".toml")) return read_profile(name_or_path);
  std::vector<std::string> names;
  for (Profile& profile : installed_profiles()) {
    if (same_name(profile.name, name_or_path)) return profile;
    names.push_back(profile.name);
  }
  throw InputError(phrase("there is no profile {}; give a .toml file or one of {}",
                          excerpt(name_or_path), joined(names)));
}

}  // namespace pftlab
