pragma ComponentBehavior: Bound
import QtQuick
import PftLab.Controls
import PftLab.Models

// The visits that wait for a decision, and the imports so far.
Card {
    id: card

    readonly property PastImport past: Lab.pastImport

    Heading { text: qsTr("Whose are these?"); visible: card.past.doubts.count > 0 }
    Listing {
        label: qsTr("Visits in doubt")
        visible: card.past.doubts.count > 0
        model: card.past.doubts
        delegate: Entry {
            id: person

            required property string doubt
            required property string claimed
            required property string candidate
            required property int visits

            text: claimed
            onClicked: {
                decision.doubt = doubt
                decision.words = qsTr("The file says: %1\nThe patient here is: %2").arg(claimed).arg(candidate)
                decision.open()
            }

            Mark { tone: Tone.Fair }
            Paragraph { text: qsTr("%1 · visits: %2").arg(person.claimed).arg(person.visits) }
        }
    }
    Heading { text: qsTr("Imports") }
    Listing {
        label: qsTr("Imports")
        model: card.past.imports
        emptyTitle: qsTr("None yet")
        delegate: Entry {
            id: entry

            required property int number
            required property string source
            required property string detail
            required property bool undoable

            text: source

            Paragraph { text: entry.source + "\n" + entry.detail }
            PushButton {
                text: qsTr("Undo…")
                visible: entry.undoable
                onClicked: {
                    undoing.number = entry.number
                    undoing.open()
                }
            }
        }
    }
    Sheet {
        id: decision

        property string doubt
        property string words

        function say(whose: string): void {
            card.past.decide(doubt, whose, recordId.text)
            close()
        }

        title: qsTr("Is this the same person?")
        ems: 50
        action: qsTr("The same person")
        onAboutToShow: recordId.text = ""
        onAccepted: say("same")
        buttons: [
            PushButton { text: qsTr("A new patient"); onClicked: decision.say("new") },
            PushButton { text: qsTr("Leave them out"); onClicked: decision.say("drop") }
        ]

        Paragraph { text: decision.words }
        Field { id: recordId; label: qsTr("Another record number, if theirs is neither") }
    }
    Sheet {
        id: undoing

        property int number

        title: qsTr("Undo this import")
        action: qsTr("Undo it")
        onAccepted: {
            card.past.undo(number)
            close()
        }

        Paragraph { text: qsTr("Its visits are removed, and so are the patients whom it brought, unless they have been tested or ordered since. Signed reports stay as they are.") }
    }
}
