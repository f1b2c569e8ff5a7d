pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// The trials of one test, and the values that are reported from them.
ColumnLayout {
    id: list

    required property TrialTable table

    component Numbers: RowLayout {
        id: numbers

        property alias texts: cells.model
        property bool strong: false
        property bool heads: false

        spacing: 0

        Repeater {
            id: cells

            Cell {
                required property string modelData

                text: modelData
                size: numbers.heads ? 0.8 : 1
                color: numbers.heads ? Theme.muted : Theme.text
                font.bold: numbers.strong
                fontSizeMode: Text.HorizontalFit
                minimumPixelSize: 8
                leftPadding: 0.4 * Theme.em
                horizontalAlignment: Text.AlignRight
            }
        }
    }

    spacing: 0.3 * Theme.em

    Numbers {
        texts: list.table.columns
        heads: true
        Layout.leftMargin: 4.15 * Theme.em
        Layout.rightMargin: Theme.em
        Layout.fillHeight: false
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

            text: qsTr("Trial %1: %2").arg(index + 1).arg(verdict)
            highlighted: index === list.table.chosen
            onClicked: list.table.chosen = index

            Mark { tone: entry.tone }
            Cell { ems: 1.3; text: (entry.index + 1) + (entry.overruled ? "*" : ""); color: Theme.muted }
            Numbers { texts: entry.numbers }
        }
    }
    Line {
        visible: list.table.rows.count > 0
        spacing: 0
        Layout.rightMargin: Theme.em

        Cell { ems: 4.15; text: qsTr("Result"); font.bold: true; leftPadding: 0.5 * Theme.em }
        Numbers { texts: list.table.reported; strong: true }
    }
    Paragraph { text: list.table.grades; leftPadding: 0.5 * Theme.em }
}
