import PftLab.Controls
import PftLab.Models

Line {
    id: rules

    readonly property ReadingRoom room: Lab.reading

    spacing: 0.5 * Theme.em

    Choice {
        label: qsTr("Equations")
        options: rules.room.references
        current: rules.room.reference
        onChosen: place => rules.room.tryRules(place, rules.room.standard, rules.room.scheme)
    }
    Choice {
        label: qsTr("Standard")
        options: rules.room.standards
        current: rules.room.standard
        onChosen: place => rules.room.tryRules(rules.room.reference, place, rules.room.scheme)
    }
    Choice {
        label: qsTr("Interpretation scheme")
        options: rules.room.schemes
        current: rules.room.scheme
        onChosen: place => rules.room.tryRules(rules.room.reference, rules.room.standard, place)
    }
}
