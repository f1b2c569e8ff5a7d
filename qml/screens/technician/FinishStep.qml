import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

RowLayout {
    spacing: Theme.gap

    Card {
        ResultList { model: Lab.testing.results; onExplain: (row, later) => Lab.testing.explain(row, later) }
    }
    Card {
        ems: 38

        Line {
            Heading { text: qsTr("Draft for the physician") }
            PushButton { text: qsTr("Print or save…"); enabled: Lab.testing.draft !== ""; onClicked: Lab.testing.preview() }
        }
        Scroller {
            Layout.preferredHeight: 14 * Theme.em

            Paragraph { text: Lab.testing.draft || qsTr("There is nothing to interpret yet.") }
        }
        Banner {
            text: Lab.testing.lacksBronchodilator ? qsTr("There is obstruction.") : ""

            PushButton { text: qsTr("Add a bronchodilator"); onClicked: Lab.testing.addBronchodilator() }
        }
        Line {
            Heading { text: qsTr("Your comment") }
            Choice {
                id: phrases

                spokenName: qsTr("Add a stock phrase")
                hint: spokenName
                enabled: !Lab.testing.finished
                current: -1
                options: [qsTr("Good effort and cooperation."), qsTr("Coughed throughout."), qsTr("Tired quickly."), qsTr("Found the instructions hard to follow."),
                    qsTr("Limited by pain."), qsTr("Could not seal the lips."), qsTr("An interpreter was present.")]
                Layout.preferredWidth: 14 * Theme.em
                onChosen: place => Lab.testing.comment = (Lab.testing.comment + " " + phrases.options[place]).trim()
            }
        }
        Editor {
            label: qsTr("Your comment")
            text: Lab.testing.comment
            readOnly: Lab.testing.finished
            onEdited: Lab.testing.comment = text
        }
    }
}
