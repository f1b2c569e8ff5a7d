pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// The trials of one test, a line each, and the values that are reported from them.
ColumnLayout {
    id: list

    required property TrialTable table
    readonly property real lead: 5.2 * Theme.em
    readonly property real column: (width - lead - Theme.em) / Math.max(1, table.columns.length)

    component Figure: Words {
        width: list.column
        fontSizeMode: Text.HorizontalFit
        minimumPixelSize: 8
        leftPadding: 0.3 * Theme.em
        horizontalAlignment: Text.AlignRight
    }

    spacing: 0.2 * Theme.em

    // Rows and columns, since Qt 6.4's layouts crash when a Repeater replaces their hidden items.
    Row {
        leftPadding: list.lead
        Layout.preferredWidth: 10 * Theme.em

        Repeater {
            model: list.table.columns

            Figure {
                required property string modelData

                text: modelData
                size: 0.8
                wrapMode: Text.WordWrap
                verticalAlignment: Text.AlignTop
                color: Theme.muted
            }
        }
    }
    Listing {
        label: qsTr("Trials")
        model: list.table.rows
        currentIndex: list.table.chosen
        keyNavigationEnabled: false
        emptyTitle: qsTr("No trial yet")
        Keys.onUpPressed: list.table.chosen -= 1
        Keys.onDownPressed: list.table.chosen += 1
        delegate: Entry {
            id: entry

            required property list<string> numbers
            required property int tone
            required property string verdict
            required property bool overruled
            required property list<int> marks
            required property list<int> struck

            text: qsTr("Trial %1: %2").arg(index + 1).arg(verdict)
            verticalPadding: 0.1 * Theme.em
            highlighted: index === list.table.chosen
            onClicked: list.table.chosen = index

            Cell { ems: 1.6; text: (entry.index + 1) + (entry.overruled ? "*" : ""); color: Theme.muted }
            Mark { tone: entry.tone }
            Item {
                id: cells

                implicitHeight: 1.35 * Theme.em
                Layout.fillWidth: true

                Repeater {
                    model: entry.numbers.length

                    Figure {
                        id: number

                        required property int index
                        readonly property bool isOut: entry.struck[index] === Tone.Bad

                        x: cells.width - (entry.numbers.length - index) * width
                        text: entry.numbers[index] ?? ""
                        color: isOut ? Theme.muted : Theme.text
                        font.strikeout: isOut

                        Mark {
                            x: number.width - number.contentWidth - 1.15 * width
                            anchors.verticalCenter: parent.verticalCenter
                            tone: entry.marks[number.index] ?? Tone.None
                            implicitWidth: Math.round(0.95 * Theme.em)
                        }
                    }
                }
            }
        }
    }
    Column {
        Layout.preferredWidth: 10 * Theme.em

        Repeater {
            model: list.table.summary

            Row {
                id: summary

                required property string title
                required property list<string> numbers
                required property bool strong

                Words { width: list.lead; text: summary.title; fontSizeMode: Text.HorizontalFit; minimumPixelSize: 9; size: summary.strong ? 1 : 0.85; font.bold: summary.strong; color: summary.strong ? Theme.text : Theme.muted }
                Repeater {
                    model: summary.numbers.length

                    Figure {
                        required property int index

                        text: summary.numbers[index] ?? ""
                        size: summary.strong ? 1 : 0.88
                        font.bold: summary.strong
                    }
                }
            }
        }
    }
    Note { text: list.table.lastVisitDate === "" ? "" : qsTr("The last visit was on %1.").arg(list.table.lastVisitDate); size: 0.85 }
    Paragraph { text: list.table.grades; size: 0.93 }
}
