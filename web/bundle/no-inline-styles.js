// GraphiQL's dialogs lock the page's scrolling with an inline style sheet, which the pages' policy forbids.

export const styleSingleton = () => () => null;
