package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/cdma1x/cdma1x/internal/voicefile"
	"github.com/cdma1x/cdma1x/msc/evrc"
)

func init() { register(newVoiceCommand) }

func newVoiceCommand(g *globals) *cobra.Command {
	var rate string
	encode := &cobra.Command{
		Use:   "encode IN.wav OUT.qcp",
		Short: "Code a WAV file of any usual rate, depth and channel count",
		Args:  cobra.ExactArgs(2),
		RunE:  convertVoice(g, func(in string) ([]byte, voicefile.Summary, error) { return voicefile.Encode(in, rate) }),
	}
	encode.Flags().StringVar(&rate, "rate", "variable", "variable, full (always) or half (at most)")

	var config evrc.DecoderConfig
	decode := &cobra.Command{
		Use:   "decode IN.qcp OUT.wav",
		Short: "Decode a QCP file to 16-bit WAV at 8000 Hz",
		Args:  cobra.ExactArgs(2),
		RunE:  convertVoice(g, func(in string) ([]byte, voicefile.Summary, error) { return voicefile.Decode(in, config) }),
	}
	decode.Flags().BoolVar(&config.NoPostfilter, "no-postfilter", false, "leave the speech as it was synthesised")

	command := &cobra.Command{Use: "voice", Short: "Convert speech to and from EVRC"}
	command.AddCommand(encode, decode)
	return command
}

func convertVoice(g *globals, convert func(in string) ([]byte, voicefile.Summary, error)) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		in, _ := os.Stat(args[0])
		if out, err := os.Stat(args[1]); err == nil && os.SameFile(in, out) {
			return badInput(fmt.Errorf("%s is the input too: give the output another name", args[1]))
		}
		content, summary, err := convert(args[0])
		if err != nil {
			return badInput(err)
		}
		if err := os.WriteFile(args[1], content, 0o666); err != nil {
			return err
		}
		if summary.Damage != "" {
			fmt.Fprintf(cmd.ErrOrStderr(), "cdma1x: %s; what came before was decoded\n", summary.Damage)
		}
		if g.json {
			return printJSON(cmd.OutOrStdout(), summary)
		}
		_, err = fmt.Fprintln(cmd.OutOrStdout(), summary)
		return err
	}
}
