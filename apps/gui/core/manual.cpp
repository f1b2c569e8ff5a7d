#include "apps/gui/core/manual.hpp"

#include <QDir>
#include <QFile>
#include <QGuiApplication>
#include <QPalette>
#include <QRegularExpression>

#include "apps/services/report/plot/plot_style.hpp"
#include "daq/recording/files.hpp"

namespace pftlab {
namespace {

bool has_anchor(const QString& section, const QString& anchor) {
  static const QRegularExpression heading("^#+ (.*)$", QRegularExpression::MultilineOption);
  static const QRegularExpression punctuation("[^\\w -]");
  for (const QRegularExpressionMatch& match : heading.globalMatch(section)) {
    if (match.captured(1).toLower().remove(punctuation).replace(u' ', u'-') == anchor) return true;
  }
  return false;
}

/// Qt Quick draws a table with doubled lines and no margins, so each row becomes an item of a list.
QString with_tables_as_lists(const QString& markdown) {
  static const QRegularExpression between_cells(R"((?<!\\)\|)");
  QStringList lines;
  QStringList heads;
  QString lead;  // An empty first cell repeats the one above.
  for (const QString& line : markdown.split(u'\n')) {
    if (!line.startsWith(u'|')) {
      heads.clear();
      lines << line;
      continue;
    }
    const QStringList cells = line.mid(1).chopped(line.size() > 1 ? 1 : 0).split(between_cells);
    if (heads.isEmpty()) {
      heads = cells;
    } else if (!line.startsWith("|--")) {
      if (!cells.front().trimmed().isEmpty())
        lead = cells.front().trimmed().remove("**").remove(u'`');
      QString item = "- **" + lead + "**";
      for (qsizetype k = 1; k < cells.size(); ++k) {
        const QString head = cells.size() > 2 ? heads.value(k).trimmed() + ": " : "";
        if (!cells[k].trimmed().isEmpty()) item += QChar::LineSeparator + head + cells[k].trimmed();
      }
      lines << item;
    }
  }
  return lines.join(u'\n');
}

}  // namespace

bool Manual::open(const QString& link) {
  const QString page = QDir::cleanPath(link.section(u'#', 0, 0));
  QFile file(installation_folder() / "share/pftlab/docs" / page.toStdString());
  if ((!page.endsWith(".md") && !page.endsWith(".toml")) || page.startsWith("..") ||
      !file.open(QFile::ReadOnly))
    return false;
  // Whoever reads it here has the screen itself before them.
  static const QRegularExpression picture(R"(!\[[^\]]*\]\([^)]*\))");
  static const QRegularExpression before_heading("\n(?=## )");
  // Qt's Markdown takes the colour of links from here. This one reads in both themes.
  QPalette colours = QGuiApplication::palette();
  colours.setColor(QPalette::Link, QColor(0x1F, 0x86, 0xA6));
  QGuiApplication::setPalette(colours);
  page_ = page;
  QString text = QString::fromUtf8(file.readAll());
  if (page.endsWith(".toml")) text = QString("# %1\n\n```\n%2```\n").arg(page, text);
  sections_ = with_tables_as_lists(text.remove(picture)).split(before_heading);
  headings_.clear();
  section_ = 0;
  for (const QString& section : std::as_const(sections_)) {
    if (has_anchor(section, link.section(u'#', 1))) section_ = static_cast<int>(headings_.size());
    headings_ << section.section(u'\n', 0, 0).section(u' ', 1).remove(u'`');
  }
  emit opened();
  emit turned();
  return true;
}

void Manual::follow(const QString& link) {
  open(link.startsWith(u'#') ? page_ + link : QFileInfo(page_).path() + "/" + link);
}

}  // namespace pftlab
