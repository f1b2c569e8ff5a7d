#include "apps/gui/physician/layout_editor.hpp"

#include <QRegularExpression>
#include "apps/gui/core/translation.hpp"
#include "apps/gui/results/pdf_pages.hpp"
#include "apps/services/station/sample_study.hpp"

#include "daq/recording/files.hpp"
#include "models/words/text.hpp"

namespace pftlab {

LayoutEditor::LayoutEditor(Backstage& backstage) : backstage_(backstage), preview_(backstage) {
  pause_.setSingleShot(true);
  pause_.setInterval(200);
  connect(&pause_, &QTimer::timeout, this, &LayoutEditor::draw);
  connect(this, &LayoutEditor::edited, &pause_, qOverload<>(&QTimer::start));
  connect(&backstage, &Backstage::accountChanged, this, [this] { chosen_ = -1; });
}

template <typename Kind>
void LayoutEditor::fill(List& list, const std::vector<Kind>& chosen) {
  list.items.clear();
  for (const Kind kind : chosen) list.items.push_back({static_cast<std::size_t>(kind), true});
  for (std::size_t choice = 0; choice < list.choices.size(); ++choice) {
    if (std::ranges::count(list.items, choice, &Item::choice) == 0) list.items.push_back({choice});
  }
}

template <typename Kind>
std::vector<Kind> LayoutEditor::ticked_in(const List& list) {
  std::vector<Kind> kinds;
  for (const Item& item : list.items) {
    if (item.is_on) kinds.push_back(static_cast<Kind>(item.choice));
  }
  return kinds;
}

void LayoutEditor::open() {
  // An edit that is not saved outlives its page.
  if (chosen_ >= 0) return;
  names_ = layout_names(backstage_.folder);
  choose(static_cast<int>((std::ranges::find(names_, backstage_.settings.layout) - names_.begin()) %
                          names_.size()));
}

QStringList LayoutEditor::names() const {
  QStringList labels;
  for (const std::string& name : names_) labels << label_of(name);
  return labels;
}

bool LayoutEditor::isUsual() const {
  const std::string& usual = backstage_.settings.layout;
  return name_.toStdString() == (usual.empty() ? kUsualLayout : usual);
}

void LayoutEditor::choose(int place) {
  Layout layout;
  try {
    layout = find_layout(backstage_.folder, names_.at(place));
  } catch (const InputError& problem) {
    emit backstage_.failed(sentence(words_of(problem)));
    layout = find_layout({}, kUsualLayout);
  }
  chosen_ = place;
  name_ = to_qt(names_.at(place));
  title_ = to_qt(layout.title);
  head_ = to_qt(layout.head);
  foot_ = to_qt(layout.foot);
  earlier_visits_ = layout.earlier_visits;
  QStringList labels;
  for (const std::string& index : layout.rows) labels << to_qt(index_info(index).label);
  rows_ = labels.join(", ");
  fill(lists_[0], layout.parts);
  fill(lists_[1], layout.columns);
  fill(lists_[2], layout.plots);
  emit loaded();
  show_lists();
}

void LayoutEditor::show_lists() {
  for (int number = 0; List & list : lists_) {
    QList<Rows::Row> rows;
    for (const Item& item : list.items)
      rows << Rows::Row{number, shown(list.choices[item.choice].label), item.is_on};
    list.rows.set(std::move(rows));
    ++number;
  }
  emit edited();
}

void LayoutEditor::toggle(int list, int place) {
  Item& item = lists_.at(list).items.at(place);
  item.is_on = !item.is_on;
  show_lists();
}

void LayoutEditor::moveUp(int list, int place) {
  std::vector<Item>& items = lists_.at(list).items;
  if (place > 0) std::swap(items.at(place), items.at(place - 1));
  show_lists();
}

std::string LayoutEditor::as_text() const {
  return to_toml({title_.toStdString(), head_.toStdString(), foot_.toStdString(),
                  ticked_in<Layout::Part>(lists_[0]), split(rows_.toStdString(), ",;"),
                  ticked_in<Layout::Column>(lists_[1]), ticked_in<Layout::Picture>(lists_[2]),
                  earlier_visits_});
}

void LayoutEditor::draw() {
  const auto tell = [this](const QString& cause) {
    problem_ = cause;
    emit previewed();
  };
  backstage_.aside([this, tell, text = as_text(),
                    letterhead = backstage_.settings.letterhead]() -> Reply {
    try {
      const Layout layout = parse_layout("", text);
      if (!sample_) sample_ = sample_study();
      return
          [this, tell,
           pages = pages_of(
               render_report(*sample_, {letterhead, {}, sample_->earlier, {}, {}, layout}), 110)] {
            preview_.set_pages(pages);
            tell({});
          };
    } catch (const InputError& problem) {
      return [tell, cause = sentence(problem.cause())] { tell(cause); };
    }
  });
}

void LayoutEditor::save(bool as_usual) {
  static const QRegularExpression plain(R"(^[\p{L}\p{N}][\p{L}\p{N} _-]{0,59}$)");
  if (!name_.trimmed().contains(plain))
    return emit backstage_.failed(tr("Give the layout a name of letters, digits and hyphens."));

  backstage_.records([this, as_usual, name = name_.trimmed().toStdString(),
                      text = as_text()](Records& records) -> Reply {
    parse_layout(name, text);
    records.session.act(Action::draft, "layout " + name,
                        [&](Database& /*database*/, AuditEntry& entry) {
                          entry.detail = text + (as_usual ? "for signed reports" : "");
                          write_whole_file(own_layout_file(records.folder, name), text);
                          if (as_usual)
                            change_settings(records.folder, {{"report", "layout", name}});
                        });
    return [this, name, settings = records.settings()] {
      backstage_.settings = settings;
      names_ = layout_names(backstage_.folder);
      chosen_ = static_cast<int>(std::ranges::find(names_, name) - names_.begin());
      emit loaded();
      emit backstage_.told(
          tr("The layout is saved. Reports that are signed already stay as they are."));
    };
  });
}

}  // namespace pftlab
