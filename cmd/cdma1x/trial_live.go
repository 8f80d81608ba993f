package main

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/trial"
)

// trialLab holds the flags that run trials on a running network.
type trialLab struct {
	live     bool
	handsets []string
	patience time.Duration
	network  *remote
}

func (l *trialLab) addFlags(g *globals, command *cobra.Command) {
	flags := command.Flags()
	l.network = newRemote(g, command)
	flags.BoolVar(&l.live, "live", false, "use real handsets on a running network, and prompt for what they must do")
	flags.StringArrayVar(&l.handsets, "handset", nil, "with --live, the number, IMSI, MEID or ESN of the handset that plays one of the trial's, as `NAME=ID`; ID alone is for the first")
	flags.DurationVar(&l.patience, "patience", time.Minute, "with --live, how much longer a step waits after a prompt")
}

func (l *trialLab) runAll(cmd *cobra.Command, trials []*trial.Trial) (iter.Seq[*trial.Result], error) {
	lab := trial.Lab{Operator: trial.NewOperator(cmd.InOrStdin(), cmd.ErrOrStderr()), Patience: l.patience}
	var err error
	if lab.Handsets, err = l.casting(trials); err != nil {
		return nil, badInput(err)
	}
	if lab.Client, err = l.network.client(); err != nil {
		return nil, err
	}
	return func(yield func(*trial.Result) bool) {
		for _, t := range trials {
			if !yield(lab.Run(cmd.Context(), t)) {
				return
			}
		}
	}, nil
}

func (l *trialLab) casting(trials []*trial.Trial) (map[string]string, error) {
	if l.patience < 0 || l.patience > time.Hour {
		return nil, errors.New("--patience is from 0s to 1h")
	}
	var names []string
	for _, t := range trials {
		names = append(names, t.HandsetNames()...)
	}
	slices.Sort(names)
	handsets := map[string]string{}
	for _, given := range l.handsets {
		name, id, isNamed := strings.Cut(given, "=")
		if !isNamed {
			name, id = "", given
		}
		switch {
		case isNamed && !slices.Contains(names, name):
			return nil, fmt.Errorf("--handset: no handset is named %.40q; there are %s", name, strings.Join(slices.Compact(names), ", "))
		case strings.TrimSpace(id) == "" || handsets[name] != "":
			return nil, fmt.Errorf("--handset %.60q: give each handset one identity, as in %s=2025550101", given, names[0])
		}
		handsets[name] = id
	}
	return handsets, nil
}
