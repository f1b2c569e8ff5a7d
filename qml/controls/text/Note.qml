Paragraph {
    color: Theme.muted
    size: 0.93
}
