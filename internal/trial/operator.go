package trial

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/cdma1x/cdma1x/internal/handset"
	"github.com/cdma1x/cdma1x/internal/story"
)

// Operator is the person who holds the real handsets.
type Operator struct {
	answers *bufio.Scanner
	prompts io.Writer
}

// NewOperator returns one who reads prompts, and answers each with a line.
func NewOperator(answers io.Reader, prompts io.Writer) *Operator {
	return &Operator{bufio.NewScanner(answers), prompts}
}

func (o *Operator) say(text string) { fmt.Fprintln(o.prompts, story.Printable(text)) }

// prompt leaves its read behind if ctx ends, after which nothing more is asked.
func (o *Operator) prompt(ctx context.Context, text string) (string, error) {
	if ctx.Err() != nil {
		return "", ctx.Err()
	}
	fmt.Fprint(o.prompts, story.Printable(text)+" ")
	read := make(chan bool, 1)
	go func() { read <- o.answers.Scan() }()
	select {
	case <-ctx.Done():
		return "", ctx.Err()
	case ok := <-read:
		if !ok {
			o.say("")
			return "", cmp.Or(o.answers.Err(), errors.New("the input ended before the operator answered"))
		}
		return strings.ToLower(strings.TrimSpace(o.answers.Text())), nil
	}
}

func (o *Operator) instruct(ctx context.Context, instruction string) error {
	_, err := o.prompt(ctx, "> "+instruction+", then press Enter.")
	return err
}

// ask takes no default, so that a stray Enter passes nothing.
func (o *Operator) ask(ctx context.Context, question string) (bool, error) {
	for {
		switch reply, err := o.prompt(ctx, "> "+question+" [y/n]"); {
		case err != nil:
			return false, err
		case reply == "y" || reply == "yes":
			return true, nil
		case reply == "n" || reply == "no":
			return false, nil
		}
	}
}

// question asks a person for an observation.
func (p *pattern) question(c cast) string {
	text := map[handset.SignKind]string{
		handset.Service: "show that it has service", handset.NoService: "show that it has no service", handset.Ringing: "ring",
		handset.Keys: "play key tones", handset.NewText: "show a text", speech: "play speech",
	}[handset.SignKind(p.name)]
	for _, k := range p.conditions {
		value := cmp.Or(k.text, k.of.text(c))
		switch {
		case value == "":
			text += " with " + k.describe(c)
		case k.field == "sms_text":
			text += fmt.Sprintf(" that reads %q", value)
		case k.field == "digits":
			text += " for " + value
		default:
			text += " from " + value
		}
	}
	who := cmp.Or(p.handset, "any handset")
	if len(c) == 1 {
		who = c[0].name
	}
	return fmt.Sprintf("Did %s %s?", who, text)
}
