pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// The path through the pattern chart, where it ends, and the words to sign.
Card {
    id: card

    readonly property ReadingRoom room: Lab.reading

    padding: Theme.gap
    spacing: 0.35 * Theme.em

    Repeater {
        model: card.room.path

        Line {
            id: fork

            required property string question
            required property string answer
            required property string evidence
            required property int tone

            spacing: 0.5 * Theme.em

            Mark { tone: fork.tone }
            Cell { text: fork.question }
            Words { text: fork.evidence; color: Theme.muted; size: 0.9 }
            Words { text: fork.answer; font.bold: true; horizontalAlignment: Text.AlignRight; Layout.minimumWidth: 2.2 * Theme.em }
        }
    }
    Paragraph { text: card.room.headline; font.weight: Font.DemiBold; color: Theme.accent }
    Note {
        text: card.room.formerHeadline === "" ? "" : qsTr("By the stored rules: %1").arg(card.room.formerHeadline)
    }
    Editor {
        label: qsTr("Interpretation")
        text: card.room.draft
        readOnly: card.room.signature !== ""
        size: 0.93
        Layout.preferredHeight: 15 * Theme.em
        onEdited: card.room.draft = text
    }
    Note { text: card.room.changes.length > 0 ? qsTr("The numbers have changed since this was written.") : ""; color: Theme.fair }
    Line {
        visible: card.room.signature === ""
        spacing: 0

        PushButton {
            text: qsTr("Phrases…")
            flat: true
            ink: Theme.accent
            implicitHeight: 1.8 * Theme.em
            onClicked: phrases.open()
        }
        Spring {}
        PushButton {
            text: qsTr("The program's draft")
            visible: card.room.edited
            flat: true
            ink: Theme.accent
            implicitHeight: 1.8 * Theme.em
            onClicked: card.room.restoreDraft()
        }
    }
    PhrasesSheet { id: phrases }
    Scroller {
        visible: card.room.remarks !== ""
        Layout.fillHeight: false
        Layout.preferredHeight: 3.8 * Theme.em

        Note { text: card.room.remarks; size: 0.88 }
    }
}
