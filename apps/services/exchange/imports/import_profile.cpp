#include "apps/services/exchange/imports/import_profile.hpp"

#include "daq/recording/files.hpp"
#include "daq/recording/text/toml_file.hpp"

namespace pftlab {
namespace {

std::filesystem::path profile_file(const std::filesystem::path& home, const std::string& name) {
  if (trimmed(name).empty() || name.find('/') != std::string::npos || name.starts_with('.'))
    throw InputError(phrase("{} cannot be the name of a profile", excerpt(name)));
  return home / "profiles/archive" / (name + ".toml");
}

std::string toml_list(std::vector<std::string> texts) {
  std::ranges::transform(texts, texts.begin(), toml_string);
  return "[" + joined(texts) + "]";
}

}  // namespace

ReadingOfFiles ImportProfile::reading() const {
  if (!method.empty() && parse_method(method).empty())
    throw InputError(
        phrase("{} is not a method; use box, dilution or single-breath", excerpt(method)));
  return {{columns, split(joined(sex_codes, ","), ","), parse_date_order(date_order)},
          {.encoding = encoding, .sheet = sheet},
          std::string(parse_method(method)),
          is_after_bronchodilator};
}

ImportProfile ImportProfile::over(const ImportProfile& saved) const {
  const auto either = [&](auto field) {
    return (this->*field).empty() ? saved.*field : this->*field;
  };
  ImportProfile both{columns,
                     either(&ImportProfile::sex_codes),
                     either(&ImportProfile::date_order),
                     either(&ImportProfile::encoding),
                     either(&ImportProfile::sheet),
                     either(&ImportProfile::method),
                     is_after_bronchodilator || saved.is_after_bronchodilator};
  for (const std::string& column : saved.columns) {
    const auto has_its_name = [&](const std::string& own) {
      return same_name(own.substr(0, own.find('=')), column.substr(0, column.find('=')));
    };
    if (std::ranges::none_of(columns, has_its_name)) both.columns.push_back(column);
  }
  return both;
}

ImportProfile ImportProfile::read(const std::filesystem::path& home, const std::string& name) {
  if (!std::filesystem::exists(profile_file(home, name)))
    throw InputError(
        phrase("there is no profile {}; there are {}", excerpt(name), joined(names(home))));
  const TomlTable table = TomlTable::open(profile_file(home, name));
  table.allow_only(
      {"columns", "sex_codes", "date_order", "encoding", "sheet", "tlc_method", "post"});
  const auto text = [&](const char* key) { return table.text(key).value_or(""); };
  return {table.texts("columns"), table.texts("sex_codes"), text("date_order"), text("encoding"),
          text("sheet"),          text("tlc_method"),       table.flag("post")};
}

void ImportProfile::save(const std::filesystem::path& home, const std::string& name) const {
  reading();
  write_whole_file(profile_file(home, name),
                   fmt::format("columns = {}\nsex_codes = {}\ndate_order = {}\nencoding = "
                               "{}\nsheet = {}\ntlc_method = {}\npost = {}\n",
                               toml_list(columns), toml_list(sex_codes), toml_string(date_order),
                               toml_string(encoding), toml_string(sheet), toml_string(method),
                               is_after_bronchodilator));
}

std::vector<std::string> ImportProfile::names(const std::filesystem::path& home) {
  std::vector<std::string> found;
  std::error_code absent;
  for (const std::filesystem::path& file :
       std::filesystem::directory_iterator(home / "profiles/archive", absent)) {
    if (file.extension() == ".toml") found.push_back(file.stem());
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace pftlab
