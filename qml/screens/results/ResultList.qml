pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// A study's results with their z-scores. Every number leads to where it came from.
ColumnLayout {
    id: list

    required property ResultRows model
    readonly property bool hasLater: model.laterHeading !== ""

    signal explain(int row, bool later)

    component Figure: Cell {
        ems: 2.7
        horizontalAlignment: Text.AlignRight
        fontSizeMode: Text.HorizontalFit
        minimumPixelSize: 0.6 * Theme.em
    }
    component Head: Cell {
        ems: 2.7
        size: 0.85
        color: Theme.muted
        horizontalAlignment: Text.AlignRight
    }
    component Scores: ZScaleItem {
        ink: Theme.ink
        Layout.preferredWidth: 7.5 * Theme.em
        Layout.preferredHeight: 1.3 * Theme.em
    }

    spacing: 0

    Line {
        visible: listing.count > 0
        spacing: 0.3 * Theme.em
        Layout.rightMargin: Theme.em

        Spring {}
        Head { text: qsTr("Value") }
        Head { text: qsTr("LLN") }
        Head { text: qsTr("ULN") }
        Head { text: qsTr("Pred.") }
        Head { text: "%"; ems: 2.1 }
        Head { text: qsTr("z"); ems: 3 }
        Scores { labels: true }
        Head { visible: list.hasLater; text: list.model.laterHeading }
        Head { visible: list.hasLater; text: "%"; ems: 2.1 }
        Head { visible: list.hasLater; text: qsTr("z"); ems: 3 }
    }
    Listing {
        id: listing
        model: list.model
        label: qsTr("Results")
        emptyTitle: qsTr("No result yet")
        delegate: Entry {
            id: entry

            required property string kind
            required property string label
            required property list<string> numbers
            required property real score
            required property real postScore
            required property int tone
            required property string was
            readonly property bool isValue: kind === "value"

            text: isValue ? label + " " + numbers[0] : label
            ruled: false
            hoverEnabled: isValue
            topPadding: (kind === "heading" && index > 0 ? 0.7 : 0.12) * Theme.em
            bottomPadding: 0.12 * Theme.em
            onClicked: list.explain(index, false)
            Keys.onRightPressed: list.explain(index, true)

            Heading { visible: entry.kind === "heading"; text: entry.label; size: 1; color: Theme.accent }
            Words { visible: entry.kind === "heading"; text: entry.was; size: 0.88; color: Theme.muted }
            Note { text: entry.kind === "remark" ? entry.label : ""; size: 0.85 }
            ColumnLayout {
                visible: entry.isValue
                spacing: 0

                Line {
                    spacing: 0.3 * Theme.em

                    Cell { text: entry.label; fontSizeMode: Text.HorizontalFit; minimumPixelSize: 0.7 * Theme.em }
                    Mark { tone: entry.tone; visible: tone !== Tone.None; implicitWidth: Math.round(0.9 * Theme.em) }
                    Figure { text: entry.numbers[0] ?? ""; font.bold: true }
                    Figure { text: entry.numbers[1] ?? ""; color: Theme.muted }
                    Figure { text: entry.numbers[2] ?? ""; color: Theme.muted }
                    Figure { text: entry.numbers[3] ?? ""; color: Theme.muted }
                    Figure { text: entry.numbers[4] ?? ""; ems: 2.1 }
                    Figure { text: entry.numbers[5] ?? ""; ems: 3 }
                    Scores { score: entry.score; postScore: entry.postScore }
                    Figure {
                        visible: list.hasLater
                        text: entry.numbers[6] ?? ""
                        font.bold: true

                        MouseArea { anchors.fill: parent; enabled: entry.numbers[6] !== ""; onClicked: list.explain(entry.index, true) }
                    }
                    Figure { visible: list.hasLater; text: entry.numbers[7] ?? ""; ems: 2.1 }
                    Figure { visible: list.hasLater; text: entry.numbers[8] ?? ""; ems: 3 }
                }
                Note { text: entry.was; size: 0.82; leftPadding: Theme.em }
            }
        }
    }
}
