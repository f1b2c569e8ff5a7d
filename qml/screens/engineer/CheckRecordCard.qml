import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// How the chosen check went last, and over time.
Card {
    id: card

    readonly property Equipment equipment: Lab.equipment

    component Figure: Cell {
        ems: 7.5
        wrapMode: Text.Wrap
        horizontalAlignment: Text.AlignRight
    }

    spacing: 0.5 * Theme.em

    Heading { text: card.equipment.title; size: 1.4 }
    Banner {
        tone: card.equipment.outcomeTone
        text: card.equipment.title === "" ? "" : card.equipment.outcome + ". " + card.equipment.advice
    }
    Banner {
        text: Lab.errorReview.studies

        PushButton { text: qsTr("What did it do…"); visible: Lab.errorReview.measured !== ""; onClicked: effects.open() }
    }
    GainErrorSheet { id: effects }
    Line {
        spacing: 0.6 * Theme.em
        Layout.rightMargin: Theme.em

        Spring {}
        Figure { text: qsTr("Read as"); color: Theme.muted }
        Figure { text: qsTr("Target"); color: Theme.muted }
        Figure { text: qsTr("Error or value"); color: Theme.muted }
        Cell { ems: 14; text: qsTr("Limit"); color: Theme.muted; leftPadding: Theme.em }
    }
   
Listing {
        label: qsTr("Figures")
        model: card.equipment.figures
        emptyTitle: card.equipment.problem === "" ? qsTr("No figures yet") : qsTr("No instruments")
        emptyHint: card.equipment.problem === "" ? qsTr("The program leads you through the check, step by step.")
                                                 : qsTr("An engineer or the administrator can enter the wiring.")
        Layout.preferredHeight: 100
        delegate: Entry {
            id: entry

            required property string name
            required property string reading
            required property string target
            required property string value
            required property string limit
            required property string clause
            required property int tone

            text: name + " " + value
            topPadding: 0.25 * Theme.em
            bottomPadding: topPadding

            Mark { tone: entry.tone }
            Paragraph { text: entry.name }
            Figure { text: entry.reading }
            Figure { text: entry.target; color: Theme.muted }
            Figure { text: entry.value; font.bold: true }
            Cell { ems: 14; wrapMode: Text.Wrap; size: 0.85; color: Theme.muted; text: entry.limit + "\n" + entry.clause; leftPadding: Theme.em }
        }
    }
    Plot { figures: card.equipment.chart; visible: figures.count > 0; weight: 1.3 }
}
